test(
  'api',
  executable(
    'test_api',
    'changing.c',
    'client.c',
    'misuse.c',
    'outputs.c',
    'running.c',
    build_by_default: false,
    c_args: folders,
    include_directories: [root, api_include],
    link_with: libvitalrig,
    dependencies: [criterion, dependency('threads')],
  ),
  depends: [vitalrig, built_ins, test_images],
  timeout: 300,
)
