test_network = executable(
  'test_network',
  'delivery.c',
  'slots.c',
  build_by_default: false,
  dependencies: support,
)

test('network', test_network, args: ['--filter', '@(delivery|slots)/*'], depends: built_ins, timeout: 300)
benchmark('network', test_network, args: ['--filter', 'ten_minutes/*', '--verbose'], depends: built_ins, timeout: 1200)
