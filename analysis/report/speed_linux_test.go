package report

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func buildProgram(b *testing.B) string {
	program := filepath.Join(b.TempDir(), "auricle")
	if out, err := exec.Command("go", "build", "-o", program, "auricle/cmd/auricle").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	return program
}

// cost adds up what whole processes take.
type cost struct{ cpuSeconds, wallSeconds, peakMB float64 }

func (c *cost) run(b *testing.B, name string, args ...string) {
	cmd, start := exec.Command(name, args...), time.Now()
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	c.wallSeconds += time.Since(start).Seconds()
	c.cpuSeconds += (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	c.peakMB = max(c.peakMB, float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1000)
}

// BenchmarkAgainstAfex writes the full report for the design of Engel et al. (2019), where R does one ANOVA.
func BenchmarkAgainstAfex(b *testing.B) {
	if exec.Command("Rscript", "-e", "library(afex)").Run() != nil {
		b.Skip("R with afex is not installed")
	}
	const ratings = "testdata/sim-mushra-2x3x3/ratings.csv"
	program := buildProgram(b)
	var ours, r cost
	for b.Loop() {
		ours.run(b, program, "analyze", ratings, "--out", program+".html")
		r.run(b, "Rscript", "testdata/afex.R", ratings)
	}
	b.ReportMetric(1000*ours.cpuSeconds/float64(b.N), "cpu-ms")
	b.ReportMetric(1000*r.cpuSeconds/float64(b.N), "afex-cpu-ms")
	b.ReportMetric(r.cpuSeconds/ours.cpuSeconds, "times-faster-cpu")
	b.ReportMetric(r.wallSeconds/ours.wallSeconds, "times-faster-wall")
}

// BenchmarkRatings goes from a MUSHRA export to HTML. Each listener rates 10 conditions on 10 items:
// all that there are, or some of 40.
func BenchmarkRatings(b *testing.B) {
	program := buildProgram(b)
	for _, items := range []int{10, 40} {
		for _, rows := range []int{250_000, 500_000, 1_000_000} {
			b.Run(fmt.Sprintf("items=%d/rows=%d", items, rows), func(b *testing.B) {
				if err := os.WriteFile(program+".csv", largeExport(rows, items), 0o600); err != nil {
					b.Fatal(err)
				}
				var c cost
				for b.Loop() {
					c.run(b, program, "analyze", program+".csv", "--out", program+".html")
				}
				b.ReportMetric(c.cpuSeconds/float64(b.N), "cpu-s")
				b.ReportMetric(c.peakMB, "peak-MB")
			})
		}
	}
}

func largeExport(rows, items int) []byte {
	random := rand.New(rand.NewPCG(1, 1))
	text := []byte("subject,trial,condition,score,material,method,role,position,duration_ms,version,finished\n")
	for i := range rows {
		subject, page := i/100, i/10%10
		item, condition, role := (subject*7+page)%items, strings.Fields("reference low_anchor mid_anchor a b c d e f g")[i%10], "test"
		score := min(100, 5*(i%10)+subject%11+item%7+random.IntN(45))
		if i%10 < 3 {
			role = condition
		}
		if role == "reference" {
			score = 100 - random.IntN(5)
		}
		text = fmt.Appendf(text, "s%d,m%d,%s,%d,m%[2]d,mushra,%[5]s,%d,%d,1,true\n", subject, item, condition, score, role, page, 20000+i/10%9973)
	}
	return text
}
