package document

import (
	"strings"
	"testing"
)

func TestLaTeXFitsThePageAndEscapesItsText(t *testing.T) {
	written := func(table Table) string {
		var out strings.Builder
		if err := table.WriteLaTeX(&out); err != nil {
			t.Fatal(err)
		}
		return out.String()
	}
	long := Table{Caption: "Pairs", Head: []string{"A"}}
	for range 81 {
		long.Add(false, "a_b α≥Ω ≈")
	}
	for part, want := range map[string]int{
		`a\_b $\alpha$$\geq$$\Omega$ $\approx$ \\`: 81, `\resizebox`: 3, `\toprule`: 3, `\caption{Pairs}`: 1, `\addtocounter{table}{-1}`: 2, "XeLaTeX": 0,
	} {
		if got := strings.Count(written(long), part); got != want {
			t.Errorf("%s is there %d times, want %d", part, got, want)
		}
	}
	if text := written(Table{Head: []string{"音"}}); !strings.Contains(text, "XeLaTeX") || !strings.Contains(text, `\toprule`) {
		t.Error(text)
	}
}
