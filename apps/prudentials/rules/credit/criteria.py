"""The acceptable credit criteria (NER 3.3.3, 3.3.4)."""

from apps.core.frozen import Frozen

# Short-term ratings. A lower grade is a better one.
SP_GRADES = {"A-1+": 1, "A-1": 1, "A-2": 2, "A-3": 3, "B": 4, "C": 5, "D": 6}
MOODYS_GRADES = {"P-1": 1, "P-2": 2, "P-3": 3, "NP": 4}


class Standing(Frozen, frozen=True):
    """What is known of an entity. A rating is blank if it has none."""

    is_supervised: bool
    is_resident: bool
    is_administered: bool
    can_be_sued: bool
    sp_rating: str = ""
    moodys_rating: str = ""


def failings(standing: Standing, acceptable_grade: int) -> list[str]:
    """The criteria that an entity fails. One acceptable rating is enough."""
    grades = (SP_GRADES.get(standing.sp_rating), MOODYS_GRADES.get(standing.moodys_rating))
    is_rated = any(grade is not None and grade <= acceptable_grade for grade in grades)
    passes = {
        "neither supervised by APRA nor a state's borrowing authority": standing.is_supervised,
        "not established in Australia": standing.is_resident,
        "under external administration": not standing.is_administered,
        "beyond the reach of Australian courts": standing.can_be_sued,
        f"not rated A-{acceptable_grade} or P-{acceptable_grade}, or higher": is_rated,
    }
    return [failing for failing, passed in passes.items() if not passed]
