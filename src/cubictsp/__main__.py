"""`python -m cubictsp` is the command `cubictsp`."""

from cubictsp._cli import main

if __name__ == "__main__":
    main()
