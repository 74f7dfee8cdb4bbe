from typing import Any

from django import template
from django.conf import settings
from django.utils.translation import gettext as _

from accounts.signin.sessions import must_have_factor
from portal.demo import cast

register = template.Library()
register.filter("must_have_factor", must_have_factor)


@register.inclusion_tag("account/demo_sign_ins.html", takes_context=True)
def demo_sign_ins(context: template.Context) -> dict[str, Any]:
    if not settings.DEMO:
        return {}
    people = [(email, *_post_of(email)) for email in cast.SIGN_INS]
    return {"people": people, "password": cast.PASSWORD, "redirect_field": context.get("redirect_field", "")}


def _post_of(email: str) -> tuple[str, str]:
    post, _at, domain = email.partition("@")
    firm = next((firm for firm in cast.FIRMS if domain == f"{firm.slug}.example"), None)
    if firm is None:
        return str(cast.STAFF[post][1].label), settings.CHAMBER_NAME
    roles = cast.POSTS[post.rstrip("2")]
    return _("Operator") if roles == cast.OPERATOR_ROLES else ", ".join(str(role.label) for role in roles), firm.name
