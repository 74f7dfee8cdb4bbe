"""A step that a person can take: a form in front of a service. The portal, the admin and the API share it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django_stubs_ext import StrOrPromise

from core.actors import Actor
from core.cases import Case
from core.errors import RuleError
from core.web.forms import ActionForm


@dataclass(frozen=True)
class Action:
    """`run(actor, subject, **form_values)` is the service. It may return a response, such as a download,
    or anything with an `announcement` to tell the person.

    On a case, an action named after a transition is offered only while that transition is allowed.
    """

    name: str
    label: StrOrPromise
    run: Callable[..., Any]
    form: type[ActionForm] = ActionForm
    # The duty (staff) or role (members) it takes. The service checks again.
    needs: str = ""
    # A further condition for offering it, given the actor and the subject.
    when: Callable[[Actor, Any], bool] | None = None
    help: StrOrPromise = ""
    done: StrOrPromise = ""
    danger: bool = False
    # Also offered on a list, for many rows at once.
    bulk: bool = False
    # It returns a file instead of changing anything.
    downloads: bool = False
    # Its service passes `pause_intake=True`, which the API must know before it opens a transaction.
    # A row action may give a function of its subject.
    pauses_intake: bool | Callable[[Any], bool] = False


@dataclass(frozen=True)
class Announcement:
    announcement: StrOrPromise


@dataclass
class Desk:
    """Runs actions for one request. `holds(need, subject)` says whether the person has a duty or role."""

    request: HttpRequest
    actor: Actor
    holds: Callable[[str, Any], bool]
    seat: Any = None

    def may(self, action: Action, subject: Any) -> bool:
        return not action.needs or self.holds(action.needs, subject)

    def offers(self, action: Action, subject: Any) -> bool:
        if isinstance(subject, Case) and action.name in subject.transitions and not subject.allows(action.name):
            return False
        return self.may(action, subject) and (action.when is None or action.when(self.actor, subject))

    def form(self, action: Action, subject: Any, *, bound: bool = False) -> ActionForm:
        sent = (self.request.POST, self.request.FILES) if bound else ()
        auto_id = f"{action.name}_%s"
        return action.form(*sent, actor=self.actor, subject=subject, seat=self.seat, auto_id=auto_id)

    def chosen(self, actions: Iterable[Action], name: str | None) -> Action:
        for action in actions:
            if action.name == name:
                return action
        raise Http404

    def submit(self, action: Action, subject: Any, then: Callable[[Any], str]) -> HttpResponseBase | ActionForm:
        """The response that follows a success, or the form with its errors and all that was typed."""
        if not self.may(action, subject):
            raise PermissionDenied
        form = self.form(action, subject, bound=True)
        if not form.is_valid():
            return form
        try:
            result = action.run(self.actor, subject, **form.cleaned_data)
        except RuleError as error:
            form.add_rule_error(error)
            return form
        if isinstance(result, HttpResponseBase):
            return result
        messages.success(self.request, getattr(result, "announcement", "") or action.done or _("Done."))
        return redirect(then(result))

    def submit_many(self, action: Action, subjects: Sequence[Any], values: dict[str, Any]) -> None:
        """Each row stands alone, so one that is refused does not undo the others."""
        done = 0
        if not subjects:
            messages.warning(self.request, _("The ticked rows are no longer in this list, so nothing was done."))
        for subject in subjects:
            try:
                if not self.may(action, subject):
                    raise RuleError("not_allowed", _("You do not have permission to do this."))
                result = action.run(self.actor, subject, **values)
            except RuleError as error:
                messages.error(self.request, f"{subject}: {error}")
                continue
            if announcement := getattr(result, "announcement", ""):
                messages.info(self.request, f"{subject}: {announcement}")
            else:
                done += 1
        if done:
            text = ngettext("%(action)s: done for %(count)s record.", "%(action)s: done for %(count)s records.", done)
            messages.success(self.request, text % {"action": action.label, "count": done})

    def offered_forms(
        self, actions: Iterable[Action], subject: Any, failed: tuple[Action, ActionForm] | None
    ) -> list[tuple[Action, ActionForm]]:
        return [
            failed if failed and failed[0] is action else (action, self.form(action, subject))
            for action in actions
            if (failed and failed[0] is action) or self.offers(action, subject)
        ]
