"""A link between chapters works in plain Jupyter too, where the site's redirects are absent."""

import re

from tests.chapters.reading import PROOF_CHAPTERS, prose
from tools.contents import ROOT


def test_every_link_to_a_section_of_these_chapters_finds_its_heading():
    def anchors(chapter):
        headings = re.findall(r"^#+ (.*)", prose(chapter), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings}

    pages = {chapter: prose(chapter) for chapter in PROOF_CHAPTERS}
    pages["errata"] = (ROOT / "book/errata.md").read_text(encoding="utf-8")
    links = {
        (target or page, anchor)
        for page, text in pages.items()
        for target, anchor in re.findall(
            r"\]\((?:(?:../notebooks/)?([\w-]+)\.ipynb)?#(.*?)\)", text
        )
    }
    assert len(links) > 20
    assert [link for link in links if link[1] not in anchors(link[0])] == []
