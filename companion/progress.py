"""Long jobs in batches, with a progress bar."""

from collections.abc import Iterator

QUIET_SECONDS = 2.0


def batches(n: int, size: int, name: str, *, show: bool = True) -> Iterator[slice]:
    """Slices that cover ``n`` items. A bar appears if the job outlasts two seconds."""
    from tqdm import tqdm

    with tqdm(
        total=n, desc=name, delay=QUIET_SECONDS, leave=False, disable=not show
    ) as bar:
        for start in range(0, n, size):
            yield slice(start, min(start + size, n))
            bar.update(min(size, n - start))
