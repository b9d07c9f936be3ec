"""What the results of all problems share."""

import warnings


class AlwaysTrue:
    """Every result is true, as programs may rely on that. One without a solution warns."""

    status: str

    def __bool__(self) -> bool:
        if self.status not in ("sat", "optimum"):
            warnings.warn(
                f"this {type(self).__name__} is true though its status is {self.status!r}; "
                "test its .status instead",
                stacklevel=2,
            )
        return True
