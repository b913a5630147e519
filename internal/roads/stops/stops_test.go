package stops

import (
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/pkg/models"
)

func TestFarStopsAreNamedFarthestFirst(t *testing.T) {
	p := &models.Problem{
		Depots: []models.Depot{{ID: "dc"}}, Orders: []models.Order{{ID: "near"}, {ID: "far"}}, Shipments: []models.Shipment{{ID: "parcel"}},
	}
	km := []float64{0, FarKm, 2, 0.1, 30}
	notes := Moved(Of(p), func(i int) float64 { return km[i] }, "the map")
	if len(notes) != 2 || !strings.HasPrefix(notes[0], `the delivery of shipment "parcel" is 30.0 km from the nearest road that the map knows`) ||
		!strings.HasPrefix(notes[1], `order "far" is 2.0 km`) {
		t.Errorf("the notes are %q", notes)
	}
}

func TestTheNotesOfALargeProblemOnTheWrongMapStayShort(t *testing.T) {
	notes := Moved(At(make([]models.Point, 50_000)), func(int) float64 { return 900 }, "OSRM")
	text := strings.Join(notes, "\n")
	if !strings.HasPrefix(text, "50000 of 50000 stops") || !strings.HasSuffix(text, "and 48990 more") ||
		strings.Count(text, "the location") != inFull+mostNamed {
		t.Errorf("%d notes of %d bytes end in %q", len(notes), len(text), text[len(text)-40:])
	}
}
