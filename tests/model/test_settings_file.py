import pytest

from core.errors import InputError
from core.model.settings import Settings
from core.model.settings_file import dump_settings, load_settings, parse_settings
from core.model.study_settings import StudySettings
from core.workspace.demo import demo_settings

HEAD = b'{"format": "recovery-curves settings", "version": 1'
SECOND = HEAD[:-1] + b"2"


def test_settings_come_back_as_they_were_saved(tmp_path):
    settings = demo_settings().replace(patient_word="Männer", seed=7)
    (tmp_path / "settings.json").write_bytes(dump_settings(StudySettings.of(settings)))
    assert load_settings(tmp_path / "settings.json") == settings


def test_a_file_written_by_hand_needs_only_what_differs():
    assert parse_settings(HEAD + b', "seed": 9}').settings() == Settings(seed=9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + b', "sead": 9}', "no setting called sead"),
        (HEAD + b', "model": {"priors": {"s_a": -1}}}', r"s_a cannot be -1"),
        (HEAD + b', "seed": 9', "not valid JSON"),
        (HEAD + b', "model": {"covariates": 5}}', "has the wrong form"),
        (SECOND + b', "reading": {"score": "a"}}', "belongs to an outcome"),
        (SECOND + b', "outcomes": [{"score": "a"}, {"score": "a"}]}', "the same score"),
        (SECOND + b', "outcomes": [{"options": {"s_d": 1}}]}', "no setting called s_d"),
        (SECOND + b', "separate": "treatment"}', "a feature that this version"),
        (HEAD + b"0}", "format 10, which is newer"),
        (b'{"seed": 9}', "not a Recovery Curves settings file"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_settings(text)
