"""The rule of docs/verdicts.md. It decides, and leaves all wording to `findings`."""
