"""`python -m wattwhen.cli`."""

import sys

from . import main

sys.exit(main())
