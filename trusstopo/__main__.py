import sys

from trusstopo.cli import main

sys.exit(main())
