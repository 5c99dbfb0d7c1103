"""The public function of the analysis `validate`."""

from collections.abc import Sequence
from pathlib import Path

from cyclofem.analyses.validate.page import validation_page
from cyclofem.analyses.validate.suite import Validation, run_suite
from cyclofem.api.cases import Place
from cyclofem.reporting.files import check_file, write_text


def validate(names: str | Sequence[str] = (), *, jobs: int | None = None, file: Place | None = None) -> Validation:
    """Compare cyclofem with closed forms, outside solvers, real reducers, papers and its own stored results.

    Args:
        names: The comparisons to run. By default all are run, which takes some minutes.
        jobs: The most processes to use. By default there is one for each core.
        file: Where to write the rows as a Markdown page. By default nothing is written.

    Returns:
        Each row with its kind and its verdict. A comparison that raises gives a failed row.

    Raises:
        InputError: A name or the file is not valid.

    Example:
        >>> cyclofem.validate("hertz_block").counts["fail"]
        0
    """
    if file is not None:
        check_file(Path(file))
    result = run_suite([names] if isinstance(names, str) else names, jobs)
    if file is not None:
        write_text(Path(file), validation_page(result))
    return result
