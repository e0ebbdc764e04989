"""Questions about rules, answered by a replayed sentence, by a proof, or not at all."""
