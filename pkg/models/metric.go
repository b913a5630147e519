package models

// Rounding says how each computed distance is rounded.
type Rounding string

// The roundings that the benchmark literature uses.
const (
	RoundNone    Rounding = "none"
	RoundNearest Rounding = "round"
	RoundTrunc1  Rounding = "trunc1"
)

// Metric says how a distance follows from two points.
type Metric string

// Euclidean and GreatCircle (in km) are the defaults. The rest are TSPLIB's, and give whole numbers.
const (
	Euclidean   Metric = "euclidean"
	GreatCircle Metric = "great_circle"
	TSPLIBCeil  Metric = "tsplib_ceil"
	TSPLIBAtt   Metric = "tsplib_att"
	TSPLIBGeo   Metric = "tsplib_geo"
)
