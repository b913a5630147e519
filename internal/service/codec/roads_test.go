package codec

import (
	"bytes"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/legs"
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
	km, minutes := (*legs.Roads)(p.RoadsOf("")).Network().Leg(0, 1)
	_, byLorry := (*legs.Roads)(p.RoadsOf("lorry")).Network().Leg(0, 1)
	if km != 0.2976 || minutes != 42.86/60 || byLorry <= minutes || p.RoadsOf("car") != p.RoadsOf("") || len(p.Notes) != 2 || p.Travel.For("lorry").Height != 3.5 {
		t.Errorf("the first leg is %v km and %v minutes, or %v by lorry, and the notes are %q", km, minutes, byLorry, p.Notes)
	}
	e, err := Encode(p)
	must(t, err)
	if !bytes.HasPrefix(stored, appendSection([]byte(headerWithRoads), e.roads)) || e.Memory() < (*legs.Roads)(p.RoadsOf("")).Memory() {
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

func TestADamagedStoredFormCostsLittle(t *testing.T) {
	_, stored := onRoads(t)
	for want, given := range map[string][]byte{
		"roads of the stored problem: unexpected EOF": []byte(headerWithRoads + "\xff\xff\xff\x7f..."),
		"JSON of the stored problem: unexpected EOF":  []byte(header + "\xff\xff\xff\x1f..."),
		"roads twice": append(appendSection([]byte(headerWithRoads), []byte("x")), stored...),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Decode(bytes.NewReader(given))
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), want) || taken > 64<<20 {
			t.Errorf("got %v after allocating %d bytes, want %s", err, taken, want)
		}
	}
}
