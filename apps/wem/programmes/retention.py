from apps.core.retention import FOR_GOOD

RETENTION = {
    "programmes.ProgrammeTerms": FOR_GOOD,
    "programmes.DemandMeritOrder": FOR_GOOD,
    "programmes.DemandDispatch": FOR_GOOD,
    "programmes.DemandInstruction": FOR_GOOD,
}
