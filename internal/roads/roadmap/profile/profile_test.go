package profile

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/osm"
)

var car, lorry = New(false, 0, 0, 0), New(true, 0, 0, 0)

// parse reads tags that are parted by "|".
func parse(text string) (tags osm.Tags) {
	for tag := range strings.SplitSeq(text, "|") {
		key, value, _ := strings.Cut(tag, "=")
		tags = append(tags, osm.Tag{Key: key, Value: value})
	}
	return tags
}

func TestSpeedsInEachDirection(t *testing.T) {
	// The car's speeds along the way and against it, then the lorry's.
	for tags, want := range map[string][4]float64{
		"highway=tertiary":                                  {40, 40, 36, 36},
		"highway=motorway":                                  {90, 0, 80, 0},
		"highway=motorway|oneway=no":                        {90, 90, 80, 80},
		"highway=tertiary|junction=roundabout":              {40, 0, 36, 0},
		"highway=tertiary|oneway=-1":                        {0, 40, 0, 36},
		"highway=tertiary|oneway:hgv=yes":                   {40, 40, 36, 0},
		"highway=tertiary|oneway=yes|oneway:motorcar=no":    {40, 40, 36, 0},
		"highway=tertiary|oneway=reversible":                {},
		"highway=tertiary|maxspeed=100":                     {80, 80, 72, 72},
		"highway=tertiary|maxspeed=100|maxspeed:hgv=50":     {80, 80, 40, 40},
		"highway=tertiary|maxspeed:backward=25|maxspeed=50": {40, 20, 36, 18},
		"highway=tertiary|maxspeed=50 mph":                  {64.4, 64.4, 57.9, 57.9},
		"highway=primary|maxspeed=TR:urban":                 {40, 40, 36, 36},
		"highway=primary|source:maxspeed=DE:rural":          {80, 80, 72, 72},
		"highway=tertiary|maxspeed=signals":                 {40, 40, 36, 36},
		"highway=tertiary|maxspeed=0":                       {40, 40, 36, 36},
		"highway=primary|surface=sand":                      {20, 20, 18, 18},
		"highway=footway":                                   {},
		"highway=track":                                     {},
		"highway=track|motor_vehicle=yes":                   {10, 10, 9, 9},
		"highway=track|access=private":                      {},
		"highway=steps|access=yes":                          {},
		"highway=tertiary|area=yes":                         {},
		"highway=tertiary|construction=yes":                 {},
		"building=yes|access=yes":                           {},
		"highway=tertiary|access=no":                        {},
		"highway=tertiary|access=agricultural;forestry":     {},
		"highway=tertiary|access=no|motorcar=yes":           {40, 40, 0, 0},
		"highway=tertiary|motorcar=no":                      {},
		"highway=tertiary|motorcar=no|hgv=yes":              {0, 0, 36, 36},
		"highway=tertiary|hgv=no":                           {40, 40, 0, 0},
		"highway=tertiary|vehicle:backward=no":              {40, 0, 36, 0},
		"highway=tertiary|access:conditional=no @ (Su)":     {40, 40, 36, 36},
		"highway=tertiary|maxheight=3.8":                    {40, 40, 36, 36},
		"highway=tertiary|maxheight=3.7":                    {40, 40, 0, 0},
		"highway=tertiary|maxheight=default":                {40, 40, 36, 36},
		"highway=tertiary|maxheight:physical=1.9":           {},
		"highway=tertiary|maxweight:forward=7.5":            {40, 40, 0, 36},
		"highway=tertiary|maxweightrating:hgv=1":            {40, 40, 0, 0},
		"highway=tertiary|maxwidth=2.2":                     {40, 40, 0, 0},
		"highway=tertiary|width=2.5":                        {40, 40, 0, 0},
		"highway=tertiary|maxlength=8":                      {40, 40, 0, 0},
		"route=ferry":                                       {5, 5, 5, 5},
		"route=ferry|foot=yes":                              {},
		"route=ferry|foot=yes|motorcar=yes":                 {5, 5, 5, 5},
		"route=ferry|motor_vehicle=no":                      {},
	} {
		byCar, usable := car.Way(parse(tags))
		byLorry, _ := lorry.Way(parse(tags))
		got := [4]float64{byCar.Speed[0], byCar.Speed[1], byLorry.Speed[0], byLorry.Speed[1]}
		for i := range got {
			got[i] = math.Round(10*got[i]) / 10
		}
		if got != want || usable != (want[0]+want[1] > 0) {
			t.Errorf("%s: got %v, want %v", tags, got, want)
		}
	}
}

func TestWhatStopsAVehicleAtANode(t *testing.T) {
	for tags, want := range map[string][2]bool{
		"barrier=bollard":                         {true, true},
		"barrier=bollard|bollard=rising":          {},
		"barrier=bollard|motor_vehicle=yes":       {},
		"barrier=gate":                            {},
		"barrier=gate|access=private":             {},
		"barrier=gate|access=no":                  {true, true},
		"barrier=gate|hgv=no":                     {false, true},
		"barrier=kerb|kerb=lowered":               {},
		"barrier=height_restrictor|maxheight=2.1": {false, true},
		"highway=crossing":                        {},
	} {
		if got := [2]bool{car.Node(parse(tags)).Blocked, lorry.Node(parse(tags)).Blocked}; got != want {
			t.Errorf("%s blocks the car and the lorry: %v, want %v", tags, got, want)
		}
	}
}

func TestWhomARestrictionBinds(t *testing.T) {
	for tags, want := range map[string][2]bool{
		"type=restriction|restriction=no_left_turn":                      {true, true},
		"type=restriction|restriction=no_left_turn|except=bicycle":       {true, true},
		"type=restriction|restriction=no_left_turn|except=psv; motorcar": {false, true},
		"type=restriction|restriction:hgv=only_straight_on":              {false, true},
		"type=restriction:hgv|restriction=no_entry":                      {false, true},
		"type=restriction|restriction:bicycle=no_left_turn":              {},
		"type=restriction|restriction=no_right_turn_on_red":              {},
		"type=restriction|restriction:conditional=no_left_turn @ (Mo)":   {},
		"type=route|restriction=no_left_turn":                            {},
	} {
		_, cars := car.Restriction(parse(tags))
		if _, lorries := lorry.Restriction(parse(tags)); [2]bool{cars, lorries} != want {
			t.Errorf("%s binds cars %t and lorries %t, want %v", tags, cars, lorries, want)
		}
	}
}

func TestUnits(t *testing.T) {
	for _, kind := range []struct {
		read  func(string) float64
		cases map[string]float64
	}{
		{metres, map[string]float64{"3.5": 3.5, " 3,5 M": 3.5, "350cm": 3.5, `11'6"`: 3.505, "11’ 6”": 3.505, "10 ft": 3.048, "3;4": 3, "none": 0, "-2": 0, "1.2.3": 0, "": 0}},
		{tonnes, map[string]float64{"7.5": 7.5, "7,5t": 7.5, "3500 kg": 3.5, "10,000 lbs": 4.536, "5 st": 4.536, "NaN": 0}},
		{seconds, map[string]float64{"45": 2700, "01:30": 5400, "1:30:15": 5415, "PT1H30M": 5400, "-5": 0, "soon": 0, "1:2:3:4": 0, "": 0}},
	} {
		for text, want := range kind.cases {
			if got := kind.read(text); math.Abs(got-want) > 0.001 {
				t.Errorf("%q: got %g, want %g", text, got, want)
			}
		}
	}
}

func TestTurnsAcrossTrafficTakeLonger(t *testing.T) {
	straight, right, left, back := car.TurnDelay(0, false), car.TurnDelay(90, false), car.TurnDelay(-90, false), car.TurnDelay(180, true)
	if straight > 0.1 || math.Abs(right-2.1) > 0.1 || math.Abs(left-5.4) > 0.1 || math.Abs(back-27.5) > 0.1 {
		t.Errorf("straight on %.2f s, right %.2f, left %.2f, back %.2f", straight, right, left, back)
	}
}
