// The ranges over which the body is modelled, for the field tables that share them.
#pragma once

// From a resting athlete to a frightened mouse.
#define HEART_RATE_LIMITS .unit = "1/min", .min = 30, .max = 700
#define VARIATION_LIMITS .unit = "%", .min = 0, .max = 25
#define HEIGHT_VARIATION_LIMITS .unit = "%", .min = 0, .max = 100
#define ECG_WAVE_LIMITS .unit = "mV", .min = -5, .max = 5
#define ECG_NOISE_LIMITS .unit = "mV", .min = 0, .max = 10

#define MAX_BREATH_RATE_BPM 300
#define BREATH_RATE_LIMITS .unit = "1/min", .min = 1, .max = MAX_BREATH_RATE_BPM

#define BODY_MOTION_LIMITS .unit = "g", .min = 0, .max = 10

#define SATURATION_LIMITS .unit = "%", .min = 0, .max = 100
#define PERFUSION_LIMITS .unit = "%", .min = 0, .max = 20
#define DENSITY_LIMITS .min = 0, .max = 8
#define TEMPERATURE_LIMITS .unit = "degC", .min = -60, .max = 80
#define LAG_LIMITS .unit = "s", .min = 1, .max = 1e5

// An observer's index, after Ryland (2000): 0.8 is lying, 1 standing and 1.5 facing a threat.
#define RESTING_ACTIVITY 0.8
#define ACTIVITY_LIMITS .min = 0, .max = 3

#define GZ_LIMITS .unit = "g", .min = -10, .max = 20
#define SHARE_LIMITS .min = 0, .max = 1
