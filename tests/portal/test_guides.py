import re
from urllib.parse import unquote

import pytest
from django.conf import settings
from django.urls import reverse

from portal.guides.pages import to_page


@pytest.mark.parametrize(
    ("name", "language", "title"),
    [
        ("guide", "es", "Guía del miembro"),
        ("guide", "en", "Member&#x27;s guide"),
        ("admin:guide", "es", "Guía del personal"),
        ("admin:guide", "en", "Staff guide"),
    ],
)
def test_a_guide_is_in_the_menu_and_the_readers_language_and_its_links_work(chamber, name, language, title):
    client = (chamber.person("M001", "read") if name == "guide" else chamber.staff("auditor")).client
    client.cookies[settings.LANGUAGE_COOKIE_NAME] = language

    page = client.get(reverse(name)).content.decode()

    assert re.findall("<h1>(.*)</h1>", page) == [title]
    assert f'<a href="{reverse(name)}" aria-current="page">{title}</a>' in page
    article = page.partition('<article class="card prose">')[2].partition("</article>")[0]
    assert ("<table>" in article, "style=" in article) == (True, False)
    # Only the guides are served, so a link to another page of docs/ would lead nowhere.
    links = {unquote(link) for link in re.findall('href="(.*?)"', article)}
    assert links
    assert links <= {f"#{anchor}" for anchor in re.findall('<h[23] id="(.*?)"', article)}


def test_the_guides_need_a_sign_in_and_the_staffs_is_not_for_members(chamber, client):
    assert [client.get(reverse(name)).status_code for name in ("guide", "admin:guide")] == [302, 302]
    assert chamber.person("M001", "administer").client.get(reverse("admin:guide"), follow=True).status_code == 403


def test_markup_in_a_guide_stays_text():
    page = to_page("# Title\n## Qué es (Z)\n<script>alert(1)</script>")
    assert page == ("Title", '<h2 id="qué-es-z">Qué es (Z)</h2>\n<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>\n')
