"""Why a sentence has no reading."""
