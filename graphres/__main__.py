"""`python -m graphres`."""

from graphres.cli import main

if __name__ == "__main__":
    main()
