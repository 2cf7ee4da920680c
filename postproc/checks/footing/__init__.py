"""The stability of a gravity base on the seabed, by RS FOP II 3.1.2.5 and 4.2.1."""
