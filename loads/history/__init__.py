"""Loads that vary in time: tables, waves, irregular seas, ice and gusts, and the steps that they take."""
