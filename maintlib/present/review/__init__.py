"""What the review's notebook shows: the names of `sections`, loaded with matplotlib on first use."""

from maintlib.present.forwarding import forwarded

__getattr__, __dir__ = forwarded(f"{__name__}.sections")
