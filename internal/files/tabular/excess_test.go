package tabular

import (
	"fmt"
	"strings"
	"testing"
)

func TestASheetPastALimitIsNeverOpened(t *testing.T) {
	numbered := func(n int, format string) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, format, i)
		}
		return text.String()
	}
	for want, c := range map[string]struct{ orders, distances string }{
		"orders.csv: there are more than the limit of 1000000 rows":  {"Week 12\n\nid,demand\n" + strings.Repeat("a,1\n", 1_000_001), ""},
		"distances.csv: there are more than the limit of 10000 rows": {placeless, "Road km\n" + strings.Repeat("0,1\n", 10_001)},
		"distances.csv, row 1: the matrix has 10001 columns":         {placeless, strings.Repeat(strings.Repeat("1,", 10_000)+"1\n", 2)},
		"distances.csv: the problem needs a matrix of 10001 rows": {
			"id,demand\n" + numbered(10_000, "s%d,1\n"), ",dc" + numbered(10_000, ",s%d") + "\ndc,0,1\n"},
	} {
		names := []string{"depots.csv", "vehicles.csv", "orders.csv", "distances.csv"}
		texts := []string{"id\ndc\n", "id,capacity\nvan,9\n", c.orders, c.distances}
		preview := func(i int) Source { return FromCSV(names[i], texts[i]) }
		_, _, err := ReadProblem(Book{Names: names, IsFolder: true, Preview: preview, Open: func(i int) (Source, error) {
			if strings.HasPrefix(want, names[i]) {
				t.Errorf("it was opened: %s", want)
			}
			return preview(i), nil
		}}, Mapping{})
		assertFault(t, err, want)
	}
	if p, _ := mustReadWith(t, files{"vehicles": "Fleet\n\nid,capacity\n" + numbered(1000, "v%d,9\n")}); len(p.VehicleTypes) != 1000 {
		t.Errorf("at the limit, got %d vehicle types", len(p.VehicleTypes))
	}
}
