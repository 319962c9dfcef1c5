"""What `analyze` returns."""

from dataclasses import dataclass

from pathprofile.analysis import notes
from pathprofile.analysis.prediction import Prediction
from pathprofile.clearance import Clearance
from pathprofile.clearance.side import SideClearance
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.model.link import Link
from pathprofile.profile import Profile


@dataclass(frozen=True)
class End:
    """One end as analysed. Angles aim at the other end; None where the ground is unknown."""

    name: str
    lat: float
    lon: float
    ground_m: float | None
    antenna_agl_m: float
    antenna_asl_m: float | None
    azimuth_deg: float
    elevation_deg: float | None
    radio_horizon_km: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Everything that any output shows."""

    link: Link
    a: End
    b: End
    profile: Profile
    clearance: Clearance
    side: SideClearance | None
    prediction: Prediction
    warnings: tuple[Message, ...]

    @property
    def verdict(self) -> Verdict:
        return self.clearance.verdict

    @property
    def distance_km(self) -> float:
        return self.profile.length_m / 1000

    @property
    def min_f1(self) -> float | None:
        """The least clearance of the known ground, in Fresnel radii, at the first rule's k."""
        return self.clearance.min_f1

    @property
    def reason(self) -> Message:
        """Why the verdict is what it is, in a sentence."""
        return notes.reason(self.link, self.profile, self.clearance)

    @property
    def assumptions(self) -> tuple[Message, ...]:
        """Each default that stood in for a value that was not given."""
        return (*notes.assumptions(self.link, self.clearance), *self.prediction.assumptions)

    def __repr__(self) -> str:
        return f"<Result {self.link.title!r}: {self.verdict}, {self.distance_km:.3f} km>"
