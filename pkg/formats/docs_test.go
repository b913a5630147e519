package formats

import (
	"os"
	"regexp"
	"testing"

	"github.com/kervan-vrp/kervan/pkg/models"
)

func jsonExamples(t *testing.T, page string) [][][]byte {
	t.Helper()
	text, err := os.ReadFile("../../docs/" + page)
	if err != nil {
		t.Fatal(err)
	}
	examples := regexp.MustCompile("(?s)```json\n(.*?)```").FindAllSubmatch(text, -1)
	if len(examples) == 0 {
		t.Fatalf("%s has no JSON", page)
	}
	return examples
}

func TestTheManualsPlansAreValidForItsProblem(t *testing.T) {
	p, _ := mustDecodeProblem(t, string(jsonExamples(t, "input.md")[0][1]))
	for _, example := range jsonExamples(t, "output.md") {
		plan, err := decodePlan("output.md", example[1], p)
		if err == nil {
			err = models.Check(p, plan)
		}
		if err != nil {
			t.Error(err)
		}
	}
}
