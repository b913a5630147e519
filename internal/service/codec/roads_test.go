package codec

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// onRoads opens a stored problem on a grid of streets, with a van and a car that share their roads, a lorry, and a note.
func onRoads(t *testing.T) (*models.Problem, []byte) {
	stored, err := os.ReadFile("testdata/problem-v2.bin")
	must(t, err)
	p, err := Decode(bytes.NewReader(stored))
	must(t, err)
	return p, stored
}

func TestTheStoredFormWithRoadsOpens(t *testing.T) {
	p, stored := onRoads(t)
	km, minutes := p.RoadsOf("").Leg(0, 1)
	_, byLorry := p.RoadsOf("lorry").Leg(0, 1)
	if km != 0.2976 || minutes != 42.86/60 || byLorry <= minutes || p.RoadsOf("car") != p.RoadsOf("") || len(p.Notes) != 2 || p.Travel.For("lorry").Height != 3.5 {
		t.Errorf("the first leg is %v km and %v minutes, or %v by lorry, and the notes are %q", km, minutes, byLorry, p.Notes)
	}
	e, err := Encode(p)
	must(t, err)
	if !bytes.HasPrefix(stored, appendSection([]byte(headerWithRoads), e.roads)) || e.Memory() < p.RoadsOf("").Memory() {
		t.Error("the roads are written otherwise, or their memory is not counted")
	}
}

func TestNotesComeBackBesideLargeMatrices(t *testing.T) {
	p := withMatrices(130, 1)
	p.Notes = []string{`order "Foça" was moved`}
	e, err := Encode(p)
	must(t, err)
	back, err := Decode(bytes.NewReader(written(t, e)))
	must(t, err)
	if !e.Binary() || len(back.Notes) != 1 || back.Notes[0] != p.Notes[0] || back.Roads != nil || !bytes.Equal(asJSON(t, back), asJSON(t, p)) {
		t.Errorf("the problem came back with the notes %q", back.Notes)
	}
}

func TestRoadsThatAreCutOffOrForeignAreRefused(t *testing.T) {
	p, _ := onRoads(t)
	encoded, err := EncodeRoads(p)
	must(t, err)
	for i := range encoded {
		if err := AddRoads(new(models.Problem), encoded[:i]); err == nil {
			t.Fatalf("the first %d bytes passed for the whole", i)
		}
	}
	for want, given := range map[string][]byte{
		"later release":   []byte(roadsMagic + "2\n"),
		"not roads":       []byte("{}"),
		"index":           appendSection([]byte(roadsHeader), []byte("[")),
		`"a" are missing`: appendSection([]byte(roadsHeader), []byte(`{"profiles": {"a": -1}}`)),
		"limit of 16":     append([]byte(roadsHeader), make([]byte, 400)...),
	} {
		if err := AddRoads(new(models.Problem), given); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
