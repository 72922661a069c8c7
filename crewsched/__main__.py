import sys

from crewsched.cli.main import main

sys.exit(main())
