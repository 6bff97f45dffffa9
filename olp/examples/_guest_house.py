"""The small example that runs through the chapters."""

from olp.instance import Instance

_FRIDAY, _SATURDAY, _BOTH = (1, 0), (0, 1), (1, 1)
# Offers for both nights end in 5, so none equals a Friday's plus a Saturday's: Assumption 3 holds.
_REQUESTS = [
    *[(60, _FRIDAY), (175, _BOTH), (130, _SATURDAY), (95, _BOTH)],
    *[(100, _FRIDAY), (70, _SATURDAY), (30, _FRIDAY), (100, _SATURDAY)],
    *[(215, _BOTH), (50, _SATURDAY), (80, _FRIDAY), (135, _BOTH)],
    *[(140, _SATURDAY), (40, _FRIDAY), (110, _FRIDAY), (115, _BOTH)],
    *[(90, _SATURDAY), (255, _BOTH), (20, _FRIDAY), (120, _SATURDAY)],
    *[(75, _BOTH), (90, _FRIDAY), (60, _SATURDAY), (195, _BOTH)],
    *[(50, _FRIDAY), (150, _SATURDAY), (155, _BOTH), (70, _FRIDAY)],
    *[(80, _SATURDAY), (235, _BOTH), (120, _FRIDAY), (110, _SATURDAY)],
]


def guest_house() -> Instance:
    """32 made-up requests for a weekend at a guest house with 8 rooms.

    The two resources are Friday night and Saturday night. Eleven guests offer 20, 30, …, 120 for
    Friday, eleven offer 50, 60, …, 150 for Saturday, and ten offer 75, 95, …, 255 for both.

    Returns
    -------
    olp.Instance
        The example that runs through the chapters.

    Examples
    --------
    >>> import olp
    >>> round(olp.solve(guest_house()).value)
    1860
    """
    rewards, demands = zip(*_REQUESTS, strict=True)
    return Instance(rewards, demands, {"Friday": 8, "Saturday": 8})
