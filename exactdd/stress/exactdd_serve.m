function exactdd_serve()
% Calls the function under test on one case after another, for matlab.py. Written for MATLAB and Octave alike.
% The file problemN holds the settings and the arguments, and answerN gets the outputs or the error.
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
    [call, inputs] = next_problem(sprintf('%s/problem%d', folder, number));
    if call.must_forget
      forget();
    end
    seed(is_octave);
    try
      if call.by_cuts
        outputs = {steps_of(name, inputs{:})};
      else
        outputs = cell(1, call.outputs);
        [outputs{:}] = feval(name, inputs{:});
      end
      texts = cellfun(@(value) value_text(value, call.has_lists), outputs, 'UniformOutput', false);
      text = [sprintf('answer\n'), texts{:}];
    catch failure
      text = sprintf('error\n%s\n%s\n%s', failure.identifier, place_of(failure, name), failure.message);
    end
    reply(folder, number, text);
  end
end

function [call, inputs] = next_problem(path)
  looks = 0;
  file = fopen(path, 'r');
  while file < 0
    looks = looks + 1;
    pause(min(0.02, 0.0003 + 0.00001 * looks));
    file = fopen(path, 'r');
  end
  numbers = sscanf(fread(file, [1, Inf], '*char'), '%f');
  fclose(file);
  call = struct('must_forget', numbers(1), 'by_cuts', numbers(2), 'has_lists', numbers(3), 'outputs', numbers(4));
  inputs = cell(1, numbers(5));
  done = 5;
  for k = 1:numel(inputs)
    height = numbers(done + 1);
    width = numbers(done + 2);
    inputs{k} = reshape(numbers(done + 2 + (1:height * width)), width, height).';
    done = done + 2 + height * width;
  end
end

function steps = steps_of(name, vertices, rays, incidence, A, b)
  dim = size(A, 2);
  P = struct('vertices', vertices, 'rays', rays, 'incidence', incidence > 0, 'A', A(1:dim, :), 'b', b(1:dim));
  steps = cell(1, numel(b) - dim);
  for k = 1:numel(steps)
    P = feval(name, P, A(dim + k, :), b(dim + k));
    if ~isstruct(P)
      error('exactdd:garbage', 'it returned a %s, and not the struct that it was given', class(P));
    end
    if ~isfield(P, 'vertices')
      error('exactdd:garbage', 'the struct that it returned has no field vertices');
    end
    steps{k} = rmfield(P, setdiff(fieldnames(P), {'vertices', 'rays', 'incidence', 'edges', 'faces'}));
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

function text = value_text(value, has_lists)
  if isstruct(value)
    value = num2cell(value);
  end
  if ~iscell(value) || ~all(cellfun(@isstruct, value(:)))
    text = table_text(value);
    return
  end
  text = '';
  names = {'vertices', 'rays', 'lines', 'A', 'b', 'A_eq', 'b_eq', 'low', 'high', 'center', 'radius', 'rows'};
  lists = {'incidence', 'edges', 'faces'};
  for k = 1:numel(value)
    for name = names(isfield(value{k}, names))
      text = [text, name{1}, ' ', table_text(value{k}.(name{1}))];
    end
    for name = lists(has_lists & isfield(value{k}, lists))
      text = [text, name{1}, ' ', table_text(places(value{k}.(name{1}), name{1}) - 1)];
    end
  end
end

function table = places(value, name)
% One row for each list, filled up with zeros. Incidence may also come as a matrix of yes and no.
  if ~iscell(value) && strcmp(name, 'incidence') && all(value(:) == 0 | value(:) == 1)
    table = full(double(value)) .* (1:size(value, 2));
  elseif iscell(value)
    table = zeros(numel(value), 1);
    for k = 1:numel(value)
      if any(value{k}(:) < 1)  % a zero would pass for filling
        error('exactdd:garbage', '%s{%d} holds %g, but places count from 1', name, k, min(value{k}(:)));
      end
      table(k, 1:numel(value{k})) = value{k};
    end
  else
    table = double(value);
    table(isnan(table)) = 0;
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
