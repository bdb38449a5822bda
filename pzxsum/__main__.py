"""`python -m pzxsum` is the command `pzxsum`."""

from pzxsum.cli import main

if __name__ == "__main__":
    main()
