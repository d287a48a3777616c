"""How each object appears in a notebook."""

from typing import Any


def mimebundle(shown: Any) -> dict[str, Any]:
    return {"text/plain": repr(shown)}
