// The published hybrid FxNLMS loop, as the peer of BenchmarkNLMSAgainstC.
//
// Usage: nlms FRAMES HEADPHONE_TAPS FUSED. Standard input holds doubles: x, h_ext*x, the
// target, then the headphone response. It prints the loop's CPU seconds and the energy of
// the error. FUSED chooses whether an update shares its pass with the next output.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { L1 = 1024, L2 = 256, PAD = 2048 };
static const double mu = 0.1, eps = 1e-6;
static _Alignas(64) double w1[L1], w2[L2], hp[PAD];

static inline double dot(const double *restrict w, const double *restrict x, int n) {
	double sum = 0;
	for (int i = 0; i < n; i++) sum += w[i] * x[i];
	return sum;
}

static inline void update(double *restrict w, const double *restrict along, double gain, int n) {
	for (int i = 0; i < n; i++) w[i] += gain * along[i];
}

static inline double update_dot(double *restrict w, const double *restrict along, const double *restrict x, double gain, int n) {
	double sum = 0;
	for (int i = 0; i < n; i++) {
		w[i] += gain * along[i];
		sum += w[i] * x[i];
	}
	return sum;
}

// through filters the signal that ends at x by the headphone. One tap stands for none.
static inline double through(const double *x, int taps) { return taps == 1 ? *x : dot(hp, x + 1 - taps, taps); }

// signal returns n samples, read or zero, that follow PAD zeros.
static double *signal(int n, int read) {
	double *x = malloc((PAD + n) * sizeof *x);
	if (!x) exit(1);
	for (int i = 0; i < PAD + n; i++) ((volatile double *)x)[i] = 0; // no page faults in the loop
	if (read && fread(x + PAD, sizeof *x, n, stdin) != (size_t)n) exit(1);
	return x + PAD;
}

int main(int argc, char **argv) {
	if (argc != 4) return 1;
	int frames = atoi(argv[1]), taps = atoi(argv[2]), fused = atoi(argv[3]);
	double *x = signal(frames, 1), *xe = signal(frames, 1), *d = signal(frames, 1), *h = signal(taps, 1);
	double *a = signal(frames, 0), *b = signal(frames, 0), *u = signal(frames, 0);
	for (int i = 0; i < taps; i++) hp[i] = h[taps - 1 - i];

	double aa = 0, bb = 0, g1 = 0, g2 = 0, energy = 0;
	clock_t start = clock();
	for (int n = 0; n < frames; n++) {
		if (fused) {
			u[n] = update_dot(w1, a + n - L1, x + n + 1 - L1, g1, L1) + update_dot(w2, b + n - L2, xe + n + 1 - L2, g2, L2);
		} else {
			update(w1, a + n - L1, g1, L1);
			update(w2, b + n - L2, g2, L2);
			u[n] = dot(w1, x + n + 1 - L1, L1) + dot(w2, xe + n + 1 - L2, L2);
		}
		a[n] = through(x + n, taps);
		b[n] = through(xe + n, taps);
		double e = d[n] - through(u + n, taps);
		aa += a[n] * a[n] - a[n - L1] * a[n - L1];
		bb += b[n] * b[n] - b[n - L2] * b[n - L2];
		g1 = mu * e / (aa + eps);
		g2 = mu * e / (bb + eps);
		energy += e * e;
	}
	printf("%.9f %.17g\n", (double)(clock() - start) / CLOCKS_PER_SEC, energy);
	return 0;
}
