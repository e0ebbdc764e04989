"""What reads well in the Resource Grammar Library, whose function names all its languages share.

A compiled grammar does not say which words make sense together. These lists are model-labelled.
"""

HALLMARKS = frozenset(["PredVP", "UseCl"])
"""A grammar with these is taken to use the library's names."""

EVERYDAY = frozenset(
    """
    PhrUtt NoPConj NoVoc UttS UttQS UttNP UttAdv UseCl UseQCl UseRCl QuestCl QuestVP PredVP
    TTAnt TPres ASimul PPos UseV SlashV2a ComplSlash ReflVP ComplVQ ComplVS ComplVV UseComp CompAP
    CompAdv UsePron UsePN DetCN DetQuant DefArt IndefArt NumSg NumPl UseN PositA PrepNP
    RelNP RelVP IdRP
    i_Pron we_Pron youSg_Pron he_Pron she_Pron it_Pron they_Pron john_PN whoSg_IP and_Conj
    man_N woman_N house_N dog_N big_A old_A come_V sleep_V see_V2 love_V2 know_VQ know_VS want_VV
    or_Conj can_VV ReflA2
    married_A2 here_Adv with_Prep
    """.split()  # noqa: SIM905
)
"""These win among trees of the same length."""

AWKWARD = frozenset(
    """
    UseCopula DetNP MassNP CompCN ApposCN PPartNP SentAP SentCN SelfNP AdvCN AdvAP ImpersCl
    if_then_Conj no_Quant nobody_NP nothing_NP PassV2 ProgrVP SelfAdvVP have_name_Cl
    """.split()  # noqa: SIM905
)
"""These save a word by leaving a sentence odd, as in "it is" or "a sees house"."""
