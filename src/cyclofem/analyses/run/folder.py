"""The folder that `run` writes."""

import logging

from cyclofem.analyses.run.compute import Comparison
from cyclofem.analyses.run.html import report_html
from cyclofem.analyses.run.report import comparison_record, contact_chapter, method_chapters
from cyclofem.errors import printable
from cyclofem.reporting.files import Folder
from cyclofem.reporting.folders import replacing, write_chapters
from cyclofem.reporting.records import Record, stamped

log = logging.getLogger(__name__)


def write_run(comparison: Comparison, folder: Folder) -> Record:
    """Write the main job's files. The result is what results.json holds."""
    log.info("writing fields, pictures and the report")
    methods = method_chapters(comparison)
    chapters = [contact_chapter(comparison), *methods]
    with replacing(folder, "results") as (stage, record):
        notes = write_chapters(chapters, stage)
        parts = {each.name: each.record for each in methods}
        record |= stamped(comparison.case, {**comparison_record(comparison), **parts, "notes": notes})
        page = report_html(comparison, chapters, stage.path, [*record["warnings"], *record["notes"]])
        (stage.path / "report.html").write_text(printable(page), encoding="utf-8")
    return record
