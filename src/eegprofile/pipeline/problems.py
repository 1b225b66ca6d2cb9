"""Gathering mistakes, so that a user sees them all at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from eegprofile.errors import InputError


class Problems(list[str]):
    @contextmanager
    def collecting(self) -> Iterator[None]:
        """An InputError ends the block and joins the list."""
        try:
            yield
        except InputError as error:
            self.append(str(error))

    def raise_if_any(self) -> None:
        if self:
            raise InputError("\n".join(dict.fromkeys(self)))
