"""Having a speaker judge a grammar's sentences. See docs/gf-review.md."""
