"""Every text that the product passes to its translator as a literal."""

import ast

from wharfcast.locations import PACKAGE
from wharfcast.report.page import script_texts


def literal_texts():
    texts = set()
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            is_call = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "t"
            if is_call and isinstance(node.args[0], ast.Constant):
                texts.add(node.args[0].value)
    for path in (PACKAGE / "report/page_files").iterdir():
        texts.update(script_texts(path.read_text("utf-8")))
    return texts
