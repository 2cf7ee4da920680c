"""The analyses of a structure: static, modal, spectrum, buckling, P-delta, harmonic and transient."""
