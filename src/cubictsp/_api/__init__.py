"""The public functions: validation, the user's labels, and the check of every answer."""
