"""The library behind the Fisheries Bioeconomics handbook."""

from typing import Any

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def load_ipython_extension(shell: Any) -> None:
    """Run by ``%load_ext companion``: the book's figure style and tidy warnings."""
    from companion.display.notebook import set_up

    set_up(shell)
