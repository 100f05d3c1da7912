import moment from 'moment';

const day = moment('2021-03-14T15:09:26');
for (const unit of ['year', 'month', 'week', 'day', 'hour']) day.clone().add(2, unit).startOf(unit).diff(day, unit, true);
day.format('LLLL'), day.from('2020-01-01'), day.calendar('2021-03-15'), day.isBetween('2020-01-01', '2022-01-01'), day.clone().utcOffset('+02:00').toISOString(), day.isoWeek(), day.daysInMonth();
moment('14/03/21', 'DD/MM/YY').year(), moment([2021, 2]).date(), moment({ hour: 5 }).unix(), moment.duration(90, 'minutes').humanize(), moment.duration('P1DT2H').asHours(), moment.duration('1:30').toISOString();
moment('31/02/2021', 'DD/MM/YYYY', true).isValid(), moment(null).isValid();
