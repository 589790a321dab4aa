import sys

from cepstra.cli.main import main

sys.exit(main())
