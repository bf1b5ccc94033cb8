"""The register of assets, their condition and their history."""
