"""The beamtwin command."""
