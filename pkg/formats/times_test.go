package formats

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestParseTime(t *testing.T) {
	for text, want := range map[string]moment{
		"90": {90, false}, " 7.5 ": {7.5, false},
		"06:30": {390, true}, "6:30": {390, true}, "25:00": {1500, true}, "06:30:30": {390.5, true},
		"6:30 PM": {1110, true}, "12:15am": {15, true}, "12 p.m.": {720, true},
		"1h30m": {90, false}, "1 h 30 min": {90, false}, "1.5H": {90, false}, "45s": {0.75, false}, "1d2h": {1560, false},
	} {
		if got, err := parseTime(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "NaN", "inf", "0x10", "6:60", "6:5", "13:00 pm", "-1h", "1h30", "30m1h", "5 weeks", "1,5", "."} {
		if got, err := parseTime(text); err == nil {
			t.Errorf("%q: got %v, want an error", text, got)
		}
	}
}

func TestParseDecimalAgreesWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		text := strconv.FormatFloat(random.Float64()*float64(int(1)<<random.IntN(50)), 'f', random.IntN(15), 64)
		want, _ := strconv.ParseFloat(text, 64)
		if got, ok := parseDecimal([]byte(text)); !ok || got != want {
			t.Fatalf("%s: got %v", text, got)
		}
	}
}

func TestClockWindowsAreSettledOnReading(t *testing.T) {
	for _, c := range []struct {
		shifts, windows, want string
		noted                 bool
	}{
		{`["18:00", "06:00"]`, `["19:00", "04:00"]`, "[{1140 1680}]", false},
		{`["18:00", "06:00"]`, `["01:00", "03:00"], ["19:00", "20:00"]`, "[{1500 1620} {1140 1200}]", true},
		{`["18:00", "06:00"]`, `["00:00", "03:00"]`, "[{1440 1620}]", true},
		{`["18:00", "06:00"]`, `[null, "03:00"]`, "[{0 1620}]", true},
		{`["18:00", "06:00"]`, `["17:00", "18:00"]`, "[{1020 1080}]", false},
		{`["18:00", "06:00"]`, `[60, 180], ["1h", "3h"]`, "[{60 180} {60 180}]", false},
		{`["18:00", "06:00"]}, {"id": "u", "capacity": 1, "shift": ["02:00", null]`, `["01:00", "03:00"]`, "[{60 180}]", false},
		{`null`, `["01:00", null]`, "[{60 +Inf}]", false},
	} {
		// The orders come first, so the windows are read before the shifts are known.
		p, notes := mustDecodeProblem(t, fmt.Sprintf(`{"orders": [{"id": "a", "x": 1, "y": 0, "demand": 1, "windows": [%s]}],
			"depots": [{"id": "dc", "x": 0, "y": 0}], "vehicle_types": [{"id": "t", "capacity": 1, "shift": %s}]}`, c.windows, c.shifts))
		noted := strings.Contains(strings.Join(notes, ""), `(18:00) are taken to lie on the next day: "a"`)
		if got := fmt.Sprint(p.Orders[0].Windows); got != c.want || noted != c.noted {
			t.Errorf("%s in %s: got %s and %q, want %s", c.windows, c.shifts, got, notes, c.want)
		}
		assertRoundTrip(t, p)
	}
}
