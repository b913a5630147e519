package pipeline

// stagesOf lists the stages that follow the quick plan under each method.
// A saved state names its stage by position, so a change of order needs a new wireVersion.
var stagesOf = map[Method][]stageSpec{
	Auto: {
		// A small problem that is proved stops here.
		{"warm-up", allotWarmUp, newImprove},
		{"proof", allotProof, newProof},

		// The thesis gives a second plan, and fleets to try.
		{"threshold", allotThreshold, newThreshold},

		// The search takes the rest of the budget.
		{"search", allotRest, newImprove},
	},
	Threshold: {
		{"threshold", allotRest, newThreshold},
	},
	SetCover: {
		{"warm-up", allotWarmUp, newImprove},
		{"setcover", allotRest, newProof},
	},
}
