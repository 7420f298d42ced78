"""`python -m engine` in a checkout is the `gridward` command."""

import sys

from .cli import main

sys.exit(main())
