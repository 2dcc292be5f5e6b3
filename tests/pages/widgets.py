"""Finding a widget under AppTest by the words that a user sees."""


def labelled(widgets, label):
    found = [each for each in widgets if each.label.replace("**", "") == label]
    assert found, f"no widget {label!r} among {[each.label for each in widgets]}"
    return found[0]
