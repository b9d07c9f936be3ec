"""Users' text, made safe to show."""


def printable(text: object) -> str:
    """Control characters and undecodable bytes appear as escapes, so they cannot act."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))
