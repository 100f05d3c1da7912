import dayjs from 'dayjs';
import customParseFormat from 'dayjs/plugin/customParseFormat.js';
import duration from 'dayjs/plugin/duration.js';
import relativeTime from 'dayjs/plugin/relativeTime.js';
import utc from 'dayjs/plugin/utc.js';

for (const plugin of [customParseFormat, duration, relativeTime, utc]) dayjs.extend(plugin);
const day = dayjs('2021-03-14T15:09:26');
for (const unit of ['year', 'month', 'week', 'day', 'hour', 'minute']) day.add(2, unit).startOf(unit).diff(day.endOf(unit), unit, true);
day.format(), day.format('dddd D MMM YYYY h:mm A'), day.isBefore('2022'), day.isSame(dayjs('2021-03'), 'month'), day.set('date', 31).daysInMonth(), day.unix(), dayjs.unix(1e9).toISOString();
day.from('2020-01-01'), day.utc().utcOffset(120).format(), dayjs('14/03/2021', 'DD/MM/YYYY').year(), dayjs.duration(5e6).humanize(), dayjs.duration({ hours: 2 }).asMinutes(), dayjs.duration('P1DT2H').format();
dayjs('not a date').isValid(), dayjs(null).isValid(), dayjs('31/02/2021', 'DD/MM/YYYY', true).isValid();
