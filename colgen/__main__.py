"""`python -m colgen` is the `colgen` command."""

import sys

from colgen.cli import main

sys.exit(main())
