"""Reading a page under AppTest as a user would."""

import re

from pages.shared.visitor import SECRET_KEY, visitors
from tests.workspaces import wait_until

_TEXT_KINDS = "title header subheader markdown caption text info success warning error"


def page_text(app):
    """All the words on the page and in the sidebar, with Markdown's escapes undone."""
    parts = [each.value for kind in _TEXT_KINDS.split() for each in getattr(app, kind)]
    parts += [f"{metric.label} {metric.value}" for metric in app.metric]
    parts += [bar.proto.text for bar in app.get("progress")]
    return re.sub(r"\\(\W|_)", r"\1", "\n".join(parts)).replace("\u2060", "")


def button(app, label):
    found = [each for each in app.button if each.label == label]
    assert found, f"no button {label!r} among {[each.label for each in app.button]}"
    return found[0]


def workspace_of(app):
    return visitors().workspace(app.session_state[SECRET_KEY])


def finish_jobs(app):
    workspace = workspace_of(app)
    wait_until(lambda: not workspace.queue.active_in(workspace.jobs_folder))
    return app.run()
