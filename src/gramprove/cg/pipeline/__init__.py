"""Where a grammar runs: after which analyser and grammars, and with which flags."""

from gramprove.cg.pipeline.settings import PipelineSettings
from gramprove.cg.pipeline.value import Pipeline

__all__ = ["Pipeline", "PipelineSettings"]
