import json

from cellfront import kernel_cache
from cellfront.search.compiled import SOURCE_STAMP
from cellfront.search.warmup import warm_up


def test_no_kernel_is_left_to_compile_while_the_clock_runs():
    warm_up()
    listed = json.loads(kernel_cache._list_path(f"strong.{SOURCE_STAMP:08x}").read_text())
    assert {name for name in kernel_cache._kernels if name.startswith("cellfront.")} <= set(listed)
