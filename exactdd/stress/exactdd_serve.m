function exactdd_serve()
% Calls the function under test on one case after another, for matlab.py. Written for MATLAB and Octave alike.
% The file problemN holds three counts and the arguments, and answerN gets the outputs or the error.
  mlock();  % so that it outlives the clearing of the other functions
  folder = getenv('EXACTDD_FOLDER');
  name = getenv('EXACTDD_FUNCTION');
  number = str2double(getenv('EXACTDD_NUMBER'));
  is_octave = exist('OCTAVE_VERSION', 'builtin') > 0;
  if is_octave
    crash_dumps_octave_core(false);
  end
  addpath(getenv('EXACTDD_HOME'), '-end');
  addpath(pwd());
  try
    nargin(name);  % parses the file
    reply(folder, number, sprintf('answer\n'));
  catch failure
    reply(folder, number, sprintf('error\nexactdd:unloadable\n%s\n%s', name, failure.message));
    return
  end
  while true
    number = number + 1;
    [counts, inputs] = next_problem(sprintf('%s/problem%d', folder, number));
    if counts(1)
      forget();
    end
    seed(is_octave);
    try
      outputs = cell(1, counts(2));
      [outputs{:}] = feval(name, inputs{:});
      texts = cellfun(@value_text, outputs, 'UniformOutput', false);
      text = [sprintf('answer\n'), texts{:}];
    catch failure
      text = sprintf('error\n%s\n%s\n%s', failure.identifier, place_of(failure, name), failure.message);
    end
    reply(folder, number, text);
  end
end

function [counts, inputs] = next_problem(path)
  looks = 0;
  file = fopen(path, 'r');
  while file < 0
    looks = looks + 1;
    pause(min(0.02, 0.0003 + 0.00001 * looks));
    file = fopen(path, 'r');
  end
  numbers = sscanf(fread(file, [1, Inf], '*char'), '%f');
  fclose(file);
  counts = numbers(1:3);
  inputs = cell(1, counts(3));
  done = 3;
  for k = 1:counts(3)
    height = numbers(done + 1);
    width = numbers(done + 2);
    inputs{k} = reshape(numbers(done + 2 + (1:height * width)), width, height).';
    done = done + 2 + height * width;
  end
end

function reply(folder, number, text)
  file = fopen(sprintf('%s/answer%d', folder, number), 'w');
  fprintf(file, '%s\nexactdd:end\n', text);
  fclose(file);
end

function forget()
  clear('global');
  clear('functions');
end

function seed(is_octave)
  if is_octave
    rand('state', 0);
    randn('state', 0);
  else
    rng(0);
  end
end

function place = place_of(failure, name)
  place = [name, '.m'];
  if ~isempty(failure.stack) && isempty(strfind(failure.stack(1).file, 'exactdd_serve'))
    [~, stem] = fileparts(failure.stack(1).file);
    place = sprintf('%s.m, line %d', stem, failure.stack(1).line);
  end
end

function text = value_text(value)
  if ~isstruct(value)
    text = table_text(value);
    return
  end
  text = '';
  names = {'vertices', 'rays', 'lines', 'A', 'b', 'A_eq', 'b_eq', 'low', 'high', 'center', 'radius'};
  for name = names(isfield(value, names))
    text = [text, name{1}, ' ', table_text(value.(name{1}))];
  end
end

function text = table_text(value)
  if ~(isnumeric(value) || islogical(value)) || ndims(value) > 2 || ~isreal(value)
    error('exactdd:garbage', 'it returned a %s of size %s, which is no real matrix', ...
          class(value), mat2str(size(value)));
  end
  value = full(double(value));
  value(isnan(value)) = NaN;  % Octave's NA has another spelling
  text = [sprintf('%d %d ', size(value)), sprintf('%.17g ', value.'), sprintf('\n')];
end
