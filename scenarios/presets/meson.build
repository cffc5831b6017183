foreach name : ['adult', 'human', 'mouse', 'patient', 'penguin', 'pilot', 'typical']
  built_ins += fs.copyfile(
    name + '.json',
    install: true,
    install_dir: data_dir / 'scenarios/presets',
  )
endforeach
