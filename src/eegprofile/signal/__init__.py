"""Montages, epochs, spectra and wave finding: arrays in, arrays out."""
