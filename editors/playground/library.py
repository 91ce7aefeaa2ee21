"""The files that a program in the playground can import: the examples."""

import json
import posixpath
from collections.abc import Callable


class Library:
    def __init__(self, examples: str) -> None:
        """`examples` is the text of examples.json."""
        self._files: dict[str, str] = {example["path"]: example["text"] for example in json.loads(examples)}

    def read(self, path: str) -> str | None:
        return self._files.get(path)

    def name_for(self, text: str, path: str) -> str:
        """A draft is a file beside the example that it came from, so that it can import that one too."""
        return path if self._files.get(path, text) == text else posixpath.join(posixpath.dirname(path), "program.tl")

    def finder(self, importer: str) -> Callable[[str], str]:
        """What is not beside the importer is looked for in every folder."""
        folder = posixpath.join(posixpath.dirname(importer), "")

        def find(path: str) -> str:
            path = posixpath.normpath(path)
            if path == importer or path in self._files:
                return path
            ending = f"/{path.removeprefix(folder)}"
            return next((file for file in self._files if f"/{file}".endswith(ending)), path)

        return find
