workloads = []
foreach name : ['computes', 'delays', 'polls', 'sleeps']
  workloads += custom_target(
    name,
    input: 'firmware' / name + '.c',
    output: name + '.elf',
    command: [avr_compile, clock_flags, uno, '@INPUT@', '-o', '@OUTPUT@'],
  )
endforeach

baseline = executable('bench_baseline', 'baseline.c', build_by_default: false, dependencies: simavr)

foreach name, source : {'runs': 'bench.c', 'nodes': 'nodes.c', 'sweep': 'sweep.c'}
  benchmark(
    name,
    executable(
      'bench_' + name,
      source,
      'measure.c',
      build_by_default: false,
      c_args: folders,
      dependencies: sim,
    ),
    depends: [vitalrig, built_ins, workloads, baseline],
    timeout: 1200,
  )
endforeach

benchmark(
  'viewer',
  executable('bench_frames', 'frames.c', build_by_default: false, c_args: folders, dependencies: viewer),
  depends: built_ins,
  timeout: 1200,
)

# meson prints how long each takes. The simple example fails some trials.
foreach name, firmware : {
  'card of pulse-monitor': 'pulse-monitor',
  'card of a busy sketch': meson.project_source_root() / 'scenarios/uno-pulse-sensor/heart_rate',
}
  benchmark(
    name,
    vitalrig,
    args: ['grade', firmware],
    depends: built_ins,
    should_fail: firmware != 'pulse-monitor',
    timeout: 1200,
  )
endforeach
