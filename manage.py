#!/usr/bin/env python
"""Django's commands, on the servers of the data folder that BEAMTWIN_DATA_DIR names."""

import sys

from django.core.management import execute_from_command_line

from backend.launch.process import LaunchError
from backend.launch.site import errand
from twin.errors import InputError

if __name__ == "__main__":
    try:
        with errand(None, migrate=False):
            execute_from_command_line()
    except (InputError, LaunchError) as error:
        sys.exit(str(error))
