"""Pressing a download button under AppTest, whose file is made only when it is asked for."""

from streamlit.runtime.media_file_manager import MediaFileManager

from tests.pages.widgets import labelled


def downloader(monkeypatch):
    """Call this before the page is opened. It gives a function of the app and a button's label."""
    makers, register = {}, MediaFileManager.add_deferred

    def remember(manager, make, *arguments, **keywords):
        name = register(manager, make, *arguments, **keywords)
        makers[name] = make
        return name

    monkeypatch.setattr(MediaFileManager, "add_deferred", remember)
    return lambda app, label: makers[labelled(app.download_button, label).proto.deferred_file_id]()
